"""A made-up business to try the product on."""
