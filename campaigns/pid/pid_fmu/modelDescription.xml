<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="pid" guid="pid">
  <CoSimulation modelIdentifier="pid" canHandleVariableCommunicationStepSize="true"/>
  <ModelVariables>
    <ScalarVariable name="setpoint" valueReference="0" causality="input"><Real start="0"/></ScalarVariable>
    <ScalarVariable name="measured" valueReference="1" causality="input"><Real start="0"/></ScalarVariable>
    <ScalarVariable name="out" valueReference="2" causality="output" variability="discrete"><Real/></ScalarVariable>
  </ModelVariables>
  <ModelStructure>
    <Outputs><Unknown index="3"/></Outputs>
    <InitialUnknowns><Unknown index="3"/></InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
