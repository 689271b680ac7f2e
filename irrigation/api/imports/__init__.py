"""Routes that import a file through the same readers as the upload page and the command, and give its rows back."""
