"""The page around the forms: the start, the model in its water, the curve and the verdict.
Each part redraws itself from the bench when what it shows has changed."""
