"""Running someone else's code on many cases, and shrinking the first failure."""
