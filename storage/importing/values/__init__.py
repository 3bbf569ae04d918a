"""Stage 3: records become typed rows. Lines that cannot be read are set aside."""
