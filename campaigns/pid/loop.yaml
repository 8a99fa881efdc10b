inputs:
  setpoint: { range: [0, 9] }
parts:
  control: { model: controller.yaml }
  plant: { model: plant.yaml, inputs: { u: control.out } }
outputs: { y: plant.y, effort: control.out }
