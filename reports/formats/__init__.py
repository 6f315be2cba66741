"""Tables and the page as LaTeX, Markdown, CSV, terminal text and HTML."""
