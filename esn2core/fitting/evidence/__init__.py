"""What a sample says about the model: tests, intervals and a check of fit, as numbers."""
