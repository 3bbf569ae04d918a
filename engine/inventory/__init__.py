"""The one model of stock: lots, the ledger of the past, and what the coming days will need."""
