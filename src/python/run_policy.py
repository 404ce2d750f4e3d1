"""bandshare runs this with the path of a policy file. It parses in any Python, so that an old one can say so."""

import sys

if __name__ == "__main__":
    if sys.hexversion < 0x03090000:
        sys.stdin.readline()
        sys.stdout.write(
            '{"error": "the interpreter is Python '
            + sys.version.split()[0]
            + '. Set BANDSHARE_PYTHON to Python 3.9 or later"}\n'
        )
    else:
        from bandshare_policy.host import serve

        serve(sys.argv[1])
