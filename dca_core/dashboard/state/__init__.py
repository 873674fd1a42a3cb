"""What a browser tab has loaded, fitted and chosen, and the jobs that change it."""
