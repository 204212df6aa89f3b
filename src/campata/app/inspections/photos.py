"""Checks an uploaded photo, and makes the copy that pages and reports show."""

import io
import warnings
from dataclasses import dataclass

from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from campata.app.common import blobs
from campata.app.inspections.models import Anomaly, Inspection, Photo
from campata.core import limits
from campata.core.errors import InputError, Problem

PHOTO_BYTES = 30 * limits.MEGABYTE
PHOTO_PIXELS = 110_000_000
PHOTO_TYPES = "image/jpeg,image/png,image/webp"
_PREVIEW_PX = 1600


@dataclass(frozen=True)
class Prepared:
    file_name: str
    original: str
    preview: str

    def attach(self, inspection: Inspection, anomaly: Anomaly | None, user: object) -> Photo:
        """A photo sent twice, as after a dropped connection, is kept once."""
        photo = inspection.photos.filter(original=self.original, anomaly=anomaly).first()
        if photo is None:
            photo = Photo(inspection=inspection, anomaly=anomaly, **vars(self))
            photo.store(user)
        return photo


def prepare(upload: "UploadedFile[bytes]") -> Prepared:
    """The preview is upright and has none of the original's metadata."""
    content, name = blobs.content_of(upload, PHOTO_BYTES), (upload.name or "")[: limits.NAME_CHARS]
    too_many = _("The photo has more than {count} million pixels.")
    too_large = InputError(Problem(too_many.format(count=PHOTO_PIXELS // 10**6), name))
    preview = io.BytesIO()
    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(io.BytesIO(content), formats=("JPEG", "PNG", "WEBP"))
            if image.width * image.height > PHOTO_PIXELS:
                raise Image.DecompressionBombError
            image.thumbnail((_PREVIEW_PX, _PREVIEW_PX))
            upright = ImageOps.exif_transpose(image).convert("RGBA")
        # JPEG has no transparency, and what lies under it is usually black.
        flat = Image.new("RGB", upright.size, "white")
        flat.paste(upright, mask=upright)
        flat.save(preview, "JPEG", quality=85)
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, ValueError):
        raise InputError(Problem(_("This is not a whole JPEG, PNG or WebP photo."), name)) from None
    return Prepared(name, blobs.put(content), blobs.put(preview.getvalue()))
