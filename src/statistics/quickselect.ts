// The package is an ES module, so the build copies it in here, where the joined script can hold it.
export { default as quickselect } from 'quickselect';
