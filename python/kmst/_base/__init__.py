"""What every other folder uses: errors, checked numbers, stored forms and safe text."""
