"""The command `dcax`."""
