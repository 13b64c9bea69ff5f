"""Results kept under a name, and what differs between them."""
