"""Other ways to deliver a stream: routed, by overlay, or coded. Each comes to a `Traffic`."""
