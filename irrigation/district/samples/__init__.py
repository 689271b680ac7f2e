"""Districts to try the product on."""
