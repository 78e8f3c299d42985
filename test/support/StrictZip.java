import java.io.FileInputStream;
import java.io.OutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** Reads a ZIP from front to back, which checks each CRC, and prints each entry's name and CRC. */
class StrictZip {
  public static void main(String[] args) throws Exception {
    try (ZipInputStream zip = new ZipInputStream(new FileInputStream(args[0]))) {
      for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
        zip.transferTo(OutputStream.nullOutputStream());
        System.out.println(entry.getName() + " " + entry.getCrc());
      }
    }
  }
}
