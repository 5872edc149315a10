"""Cases, schedules, and the simulation that turns the two into levels and costs."""
