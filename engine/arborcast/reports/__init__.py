"""One report, rendered as PDF, HTML or XLSX, and the pictures in it."""
