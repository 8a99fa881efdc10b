<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="ball" guid="ball" numberOfEventIndicators="1">
  <ModelExchange modelIdentifier="ball"/>
  <CoSimulation modelIdentifier="ball" canHandleVariableCommunicationStepSize="true"/>
  <TypeDefinitions>
    <SimpleType name="Trouble"><Enumeration><Item name="none" value="1"/><Item name="error" value="2"/><Item name="abort" value="3"/></Enumeration></SimpleType>
    <SimpleType name="Phase"><Enumeration><Item name="even" value="1"/><Item name="odd" value="2"/></Enumeration></SimpleType>
  </TypeDefinitions>
  <DefaultExperiment stopTime="1.5"/>
  <ModelVariables>
    <ScalarVariable name="h" valueReference="0" causality="output"><Real/></ScalarVariable>
    <ScalarVariable name="v" valueReference="1" causality="output"><Real/></ScalarVariable>
    <ScalarVariable name="h_rate" valueReference="2"><Real derivative="1"/></ScalarVariable>
    <ScalarVariable name="v_rate" valueReference="3"><Real derivative="2"/></ScalarVariable>
    <ScalarVariable name="lift" valueReference="4" causality="input"><Real start="0" min="-1" max="1"/></ScalarVariable>
    <ScalarVariable name="start" valueReference="5" causality="parameter" variability="fixed"><Real start="1" min="0.9" max="1.5"/></ScalarVariable>
    <ScalarVariable name="restitution" valueReference="6" variability="discrete"><Real/></ScalarVariable>
    <ScalarVariable name="trouble" valueReference="7" causality="parameter" variability="fixed"><Enumeration declaredType="Trouble" start="1"/></ScalarVariable>
    <ScalarVariable name="stride" valueReference="8" causality="input" variability="discrete"><Integer start="1" min="1" max="3"/></ScalarVariable>
    <ScalarVariable name="counting" valueReference="9" causality="input" variability="discrete"><Boolean start="true"/></ScalarVariable>
    <ScalarVariable name="ticks" valueReference="10" causality="output" variability="discrete"><Integer/></ScalarVariable>
    <ScalarVariable name="phase" valueReference="11" causality="output" variability="discrete"><Enumeration declaredType="Phase"/></ScalarVariable>
    <ScalarVariable name="has_bounced" valueReference="12" causality="output" variability="discrete"><Boolean/></ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs><Unknown index="1"/><Unknown index="2"/><Unknown index="11"/><Unknown index="12"/><Unknown index="13"/></Outputs>
    <Derivatives><Unknown index="3"/><Unknown index="4"/></Derivatives>
    <InitialUnknowns><Unknown index="1"/><Unknown index="2"/><Unknown index="3"/><Unknown index="4"/><Unknown index="11"/><Unknown index="12"/><Unknown index="13"/></InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
