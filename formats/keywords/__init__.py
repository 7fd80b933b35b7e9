"""The keywords of wcsp and cfn: what their parameters mean, whichever syntax spells them."""
