"""`python -m ddrcheck`."""

from ddrcheck.cli import main

if __name__ == "__main__":
    main()
