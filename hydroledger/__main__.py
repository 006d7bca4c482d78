"""`python -m hydroledger`, for when the command is not on the path."""

from hydroledger.cli import main

if __name__ == "__main__":
    main()
