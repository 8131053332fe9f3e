"""Pictures, text and files made from results."""
