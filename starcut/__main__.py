from starcut.cli.main import main

main()
