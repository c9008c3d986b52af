from ifcbridge.cli import main

main()
