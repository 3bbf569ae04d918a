"""The trading day while it is under way."""
