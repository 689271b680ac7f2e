"""Import a file into the database: all of it, or nothing."""
