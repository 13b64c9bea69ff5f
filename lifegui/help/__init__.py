"""The manual inside the program. Its one source is the Markdown in docs/."""
