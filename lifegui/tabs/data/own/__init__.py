"""“My own country”: adding, showing, editing and removing the user's own series."""
