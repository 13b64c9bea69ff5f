"""The adaptive projection: crises pass, errors persist, and series differ in steadiness."""
