"""What differs between installs: the environment, the folders and the database."""
