"""What passes are made of and run by. It knows no particular pass or rule."""
