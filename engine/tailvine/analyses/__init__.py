"""The methods, and what they share: a problem goes in, a result comes out."""
