import { byId } from './elements.js';
import { watchFiles } from './matrix.js';
import { watchChoice } from './paths.js';

byId('unbuilt').remove();
watchFiles();
watchChoice();
