<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="ball" instantiationToken="ball">
  <ModelExchange modelIdentifier="ball"/>
  <CoSimulation modelIdentifier="ball" canHandleVariableCommunicationStepSize="true"/>
  <TypeDefinitions>
    <EnumerationType name="Trouble"><Item name="none" value="1"/><Item name="error" value="2"/><Item name="abort" value="3"/></EnumerationType>
    <EnumerationType name="Phase"><Item name="even" value="1"/><Item name="odd" value="2"/></EnumerationType>
  </TypeDefinitions>
  <DefaultExperiment stopTime="1.5"/>
  <ModelVariables>
    <Float64 name="time" valueReference="99" causality="independent"/>
    <Float64 name="h" valueReference="0" causality="output"/>
    <Float64 name="v" valueReference="1" causality="output"/>
    <Float64 name="h_rate" valueReference="2" derivative="0"/>
    <Float64 name="v_rate" valueReference="3" derivative="1"/>
    <Float64 name="lift" valueReference="4" causality="input" start="0" min="-1" max="1"/>
    <Float64 name="start" valueReference="5" causality="parameter" variability="fixed" start="1" min="0.9" max="1.5"/>
    <Float64 name="restitution" valueReference="6" variability="discrete"/>
    <Enumeration name="trouble" valueReference="7" causality="parameter" variability="fixed" declaredType="Trouble" start="1"/>
    <Int32 name="stride" valueReference="8" causality="input" variability="discrete" start="1" min="1" max="3"/>
    <Boolean name="counting" valueReference="9" causality="input" variability="discrete" start="true"/>
    <Int32 name="ticks" valueReference="10" causality="output" variability="discrete"/>
    <Enumeration name="phase" valueReference="11" causality="output" variability="discrete" declaredType="Phase"/>
    <Boolean name="has_bounced" valueReference="12" causality="output" variability="discrete"/>
  </ModelVariables>
  <ModelStructure>
    <Output valueReference="0"/><Output valueReference="1"/><Output valueReference="10"/><Output valueReference="11"/><Output valueReference="12"/>
    <ContinuousStateDerivative valueReference="2"/><ContinuousStateDerivative valueReference="3"/>
    <InitialUnknown valueReference="0"/><InitialUnknown valueReference="1"/><InitialUnknown valueReference="2"/><InitialUnknown valueReference="3"/><InitialUnknown valueReference="10"/><InitialUnknown valueReference="11"/><InitialUnknown valueReference="12"/>
    <EventIndicator valueReference="0"/>
  </ModelStructure>
</fmiModelDescription>
