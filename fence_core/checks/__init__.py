"""What in the data may make a plan wrong."""
