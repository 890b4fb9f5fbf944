"""Internal: tables and documents, in LaTeX and HTML."""
