"""The method of Asfaw and Adler: each channel is estimated with each other one left out."""
