"""What a link to a till does to the business: its shops, its days of sales, and its files."""
