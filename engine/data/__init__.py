"""Tables in: decoding, layout detection, locations and validated panels."""
