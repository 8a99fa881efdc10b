set -e
mkdir -p unpacked/binaries/linux64
cc -shared -fPIC systems/thermostat_fmu.c -lm -o unpacked/binaries/linux64/thermostat.so
cp systems/thermostat_fmu.xml unpacked/modelDescription.xml
