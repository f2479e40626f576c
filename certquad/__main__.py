"""`python -m certquad`, the same as the `certquad` command."""

from certquad.cli.main import main

if __name__ == "__main__":
    main()
