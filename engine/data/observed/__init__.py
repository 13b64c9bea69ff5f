"""Values as they were read, and the tables that are made of them."""
