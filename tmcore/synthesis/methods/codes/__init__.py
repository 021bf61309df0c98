"""Space-time codes: applying one, and searching for one."""
