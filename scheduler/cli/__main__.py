"""`python -m scheduler.cli`, the same as `blockout`."""

import sys

from scheduler.cli import main

sys.exit(main())
