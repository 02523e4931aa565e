from sensorvet.cli.main import main

main()
