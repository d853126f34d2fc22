"""What all complexes share. `interface.py` lists what each must declare."""
