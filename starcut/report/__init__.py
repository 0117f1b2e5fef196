"""What is written about results: pictures, counterexamples and benchmark reports."""
