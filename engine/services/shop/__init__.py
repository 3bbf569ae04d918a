"""What the services share: a shop, loaded from storage and made ready for the models."""
