"""Good schedules for a long horizon, from exact solves of its windows."""
