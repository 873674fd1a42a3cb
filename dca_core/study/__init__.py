"""Running a study: its manifest, its checkpoints, and where its families are fitted."""
