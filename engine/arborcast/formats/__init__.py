"""Files in and out. Each parser gives a `RawGraph`; `interpret` makes every one a plan."""
