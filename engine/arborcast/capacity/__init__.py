"""Design questions: what to buy, how to protect a stream, and where servers and caches go."""
