"""The numbers behind the verdict: tests, intervals and a check of fit. See docs/verdict.md."""
