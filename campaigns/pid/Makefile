# Builds the controller and the plant into built/. The campaigns run it themselves.
CFLAGS += -O2 -Wall -shared -fPIC -I../../include -I../systems

all: built/libpid.so built/libpid-faulty.so built/pid.fmu built/plant.fmu

built/libpid-faulty.so: CFLAGS += -DFAULTY
built/libpid.so built/libpid-faulty.so: pid_library.c pid.h
	mkdir -p built
	$(CC) $(CFLAGS) $< -o $@

built/%.fmu: %_fmu.c %_fmu.xml pid.h ../systems/fmi.h
	mkdir -p built/$*/binaries/linux64
	$(CC) $(CFLAGS) $< -lm -o built/$*/binaries/linux64/$*.so
	cp $*_fmu.xml built/$*/modelDescription.xml
	cd built/$* && python3 -m zipfile --create ../$*.fmu modelDescription.xml binaries
