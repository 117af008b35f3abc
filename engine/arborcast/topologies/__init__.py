"""Networks to start from, real and generated, and where to draw their nodes."""
