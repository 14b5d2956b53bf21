/** The colours that the panel uses, in the editor's four default themes. `null` where a theme has none. */
const COLOURS = {
  // light, dark, high-contrast, high-contrast-light
  'editor-background': ['#ffffff', '#1f1f1f', '#000000', '#ffffff'],
  foreground: ['#3b3b3b', '#cccccc', '#ffffff', '#292929'],
  focusBorder: ['#005fb8', '#0078d4', '#f38518', '#006bbd'],
  contrastBorder: [null, null, '#6fc3df', '#0f4a85'],
  'textLink-foreground': ['#005fb8', '#4daafc', '#21a6ff', '#0f4a85'],
  'button-background': ['#005fb8', '#0078d4', null, '#0f4a85'],
  'button-hoverBackground': ['#0258a8', '#026ec1', null, '#0f4a85'],
  'button-foreground': ['#ffffff', '#ffffff', '#ffffff', '#ffffff'],
  'input-background': ['#ffffff', '#313131', '#000000', '#ffffff'],
  'input-foreground': ['#3b3b3b', '#cccccc', '#ffffff', '#292929'],
  'input-placeholderForeground': ['#767676', '#989898', '#ffffffb3', '#292929b3'],
  'progressBar-background': ['#005fb8', '#0078d4', '#6fc3df', '#0f4a85'],
  'editorError-foreground': ['#e51400', '#f14c4c', '#f48771', '#b5200d'],
  'editorWarning-foreground': ['#bf8803', '#cca700', '#ffd370', '#895503'],
  'editorInfo-foreground': ['#1a85ff', '#3794ff', '#3794ff', '#1a85ff'],
  'charts-blue': ['#1a85ff', '#3794ff', '#3794ff', '#1a85ff'],
  'charts-orange': ['#d18616', '#d18616', '#ab5a00', '#0f4a85'],
  'charts-green': ['#388a34', '#89d185', '#89d185', '#374e06'],
  'charts-purple': ['#652d90', '#b180d7', '#b180d7', '#652d90'],
  'charts-red': ['#e51400', '#f14c4c', '#f48771', '#b5200d'],
  'charts-yellow': ['#bf8803', '#cca700', '#ffd370', '#895503'],
};

export const THEMES = ['light', 'dark', 'high-contrast', 'high-contrast-light'];

/** The variables that the editor sets on a panel's page. */
export function themeVariables(theme) {
  const colours = Object.entries(COLOURS).map(([name, values]) => [name, values[THEMES.indexOf(theme)]]);
  const fonts = [
    ['font-family', 'system-ui, sans-serif'],
    ['font-size', '13px'],
    ['editor-font-family', 'monospace'],
  ];
  return [...colours, ...fonts]
    .filter(([, value]) => value)
    .map(([name, value]) => [`--vscode-${name}`, value]);
}
