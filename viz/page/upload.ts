import { quote } from '../../grid/words.js';
import { PAGE_LIMITS } from '../protocol.js';
import { button, element } from './dom.js';

export interface Upload {
  name: string;
  base64: string;
}

/** A button that picks a case file. A file dropped anywhere on the page counts too. */
export function filePicker(onUpload: (upload: Upload) => void, onFault: (message: string) => void): HTMLElement {
  const read = (file?: File) => {
    if (!file) return;
    const { name, size } = file;
    if (size > PAGE_LIMITS.uploadBytes)
      return onFault(`${quote(name)} is larger than the ${PAGE_LIMITS.uploadBytes / 2 ** 20} MiB that the page takes.`);
    const reader = new FileReader();
    reader.onload = () => onUpload({ name, base64: String(reader.result).split(';base64,')[1] ?? '' });
    reader.onerror = () => onFault(`${quote(name)} cannot be read. Expected a MATPOWER, JSON or CSV file.`);
    reader.readAsDataURL(file);
  };

  const input = element('input', { type: 'file', hidden: true });
  input.onchange = () => {
    read(input.files?.[0]);
    // So that the same file can be picked again once it has been mended.
    input.value = '';
  };

  const showTarget = (shown: boolean) => document.body.classList.toggle('dropping', shown);
  document.ondragover = (event) => {
    if (showTarget(event.dataTransfer?.types.includes('Files') ?? false)) event.preventDefault();
  };
  document.ondragleave = ({ relatedTarget }) => {
    if (!relatedTarget) showTarget(false);
  };
  document.addEventListener('drop', (event) => {
    showTarget(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    read(event.dataTransfer.files[0]);
  });

  return element(
    'div',
    { className: 'row' },
    button('Open or drop a file…', () => input.click(), 'picker'),
    input,
  );
}
