# One command in four billion reverses this drive. Only a fuzzer that sees its code finds that.
spec: { model: models/drive.yaml }
sut: { builtin: drive-faulty }
step: 0.1
conformance: { tau: 0.1, epsilon: 0.05, duration: 3 }
