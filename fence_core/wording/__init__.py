"""What is said about a plan, on every page and in every export."""
