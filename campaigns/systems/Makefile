# Builds the example systems into built/. The campaigns run it themselves.
CFLAGS += -O2 -Wall -shared -fPIC

all: built/libthermostat.so built/thermostat.fmu

built/libthermostat.so: thermostat.c
	mkdir -p built
	$(CC) $(CFLAGS) -I../../include $< -o $@

built/thermostat.fmu: thermostat_fmu.c thermostat_fmu.xml fmi.h
	mkdir -p built/fmu/binaries/linux64
	$(CC) $(CFLAGS) $< -lm -o built/fmu/binaries/linux64/thermostat.so
	cp thermostat_fmu.xml built/fmu/modelDescription.xml
	cd built/fmu && python3 -m zipfile --create ../thermostat.fmu modelDescription.xml binaries
