"""What the district knows, and the Django project around it."""
