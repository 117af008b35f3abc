from arborcast_gui.application import main

if __name__ == "__main__":
    main()
