<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="filter" instantiationToken="filter">
  <CoSimulation modelIdentifier="filter" canHandleVariableCommunicationStepSize="true"/>
  <TypeDefinitions>
    <EnumerationType name="Method"><Item name="Euler" value="1"/><Item name="Tustin" value="2"/></EnumerationType>
  </TypeDefinitions>
  <DefaultExperiment stopTime="1" stepSize="0.01"/>
  <ModelVariables>
    <Float64 name="f" valueReference="0" causality="input" start="0"/>
    <Float64 name="y" valueReference="1" causality="output"/>
    <UInt64 name="n" valueReference="5" causality="structuralParameter" start="1" max="3"/>
    <String name="table" valueReference="6" causality="parameter"><Start value=""/></String>
    <Boolean name="clip" valueReference="7" causality="parameter" start="false"/>
    <Enumeration name="method" valueReference="8" causality="parameter" declaredType="Method" start="1"/>
    <Float64 name="A" valueReference="10" causality="parameter" start="0"><Dimension valueReference="5"/><Dimension valueReference="5"/></Float64>
    <Float64 name="x0" valueReference="20" causality="parameter" start="0"><Dimension valueReference="5"/></Float64>
  </ModelVariables>
  <ModelStructure>
    <Output valueReference="1"/>
  </ModelStructure>
</fmiModelDescription>
